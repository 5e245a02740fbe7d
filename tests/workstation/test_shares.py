"""What is asked before a template is saved."""

from protocol.desk import grammar
from tests.protocol.desk.deals.office import Office
from workstation.store.templates import Templates


def test_a_template_that_replaces_another_or_cannot_work_draws_a_warning(tmp_path):
    station = Office().station
    station.shares.templates = Templates(tmp_path)

    def save(rest):
        command = grammar.parse(f"template save {rest}", station.desk).command
        return [each.text for each in station.review_template(command).cautions], station.attend(command)

    assert save("Co-ops ABC101=60% PRAC=rest") == ([], "Saved the template Co-ops.")
    assert save("CO-OPS ABC101=100%") == (
        ["This replaces the template CO-OPS, which is ABC101=60% PRAC=rest."],
        "Replaced the template CO-OPS.",
    )
    assert save("Bad ABC999=60% ABC102=50%")[0] == ["There is no client ABC999.", "The shares come to more than 100%."]
