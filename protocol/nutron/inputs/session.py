"""Logging in and out, changing a password, and showing signs of life (7.1, 7.9)."""

from typing import Annotated

from protocol.nutron.body import Body
from protocol.nutron.fields import NO_PASSWORD, Flag, Pascal, Password


class Login(Body, kind=0):
    """7.1.2, with the field names of table 2.1."""

    working_directory: Annotated[str, Pascal(255)] = ""
    company_code: Annotated[str, Pascal(20)] = ""
    version: Annotated[str, Pascal(10)] = ""
    view_all_dealer_data: Flag = False
    delete_orders_on_lost_connection: Flag = False
    encrypted_password: Password = NO_PASSWORD
    user_name: Annotated[str, Pascal(255)] = ""
    domain: Annotated[str, Pascal(255)] = ""


class Logout(Body, kind=4):
    """7.1.3"""


class ChangePassword(Body, kind=88):
    """7.1.5"""

    old_password: Password = NO_PASSWORD
    new_password: Password = NO_PASSWORD
    user_name: Annotated[str, Pascal(255)] = ""
    domain: Annotated[str, Pascal(255)] = ""


class ClientHeartbeat(Body, kind=84):
    """7.9"""
