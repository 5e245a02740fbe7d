"""What the desk stands to lose: exposure, margin, and how much of each limit is used."""
