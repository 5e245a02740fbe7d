"""Many new orders, checked as a whole and then released one by one."""
