"""The colours. Bids are blue and offers orange in each theme, and no meaning rests on colour alone."""

from textual.theme import Theme


def _theme(name: str, *, dark: bool, page: str, text: str, raised: str, **inks: str) -> Theme:
    return Theme(
        name=name,
        dark=dark,
        primary=inks["accent"],
        background=page,
        foreground=text,
        variables={
            "ink-page": page,
            "ink-text": text,
            "ink-raised": raised,
            **{f"ink-{ink.replace('_', '-')}": colour for ink, colour in inks.items()},
        },
    )


DARK = _theme(
    "dark",
    dark=True,
    page="#0e1116",
    text="#d5dbe3",
    raised="#181e27",
    muted="#8591a0",
    faint="#414b59",
    accent="#e2c46b",
    bid="#6cb6ff",
    offer="#ffa657",
    bid_bar="#163253",
    offer_bar="#472b12",
    cursor="#29323f",
    gain="#6fd08c",
    loss="#ff7b72",
    caution="#f0d264",
)
LIGHT = _theme(
    "light",
    dark=False,
    page="#fbfaf7",
    text="#1e242b",
    raised="#eeebe3",
    muted="#5a6470",
    faint="#b4b9bf",
    accent="#7d5d00",
    bid="#0a56b3",
    offer="#a84700",
    bid_bar="#d2e5fb",
    offer_bar="#fbe0c6",
    cursor="#e0dccf",
    gain="#14722f",
    loss="#bf1d28",
    caution="#7d5d00",
)
CONTRAST = _theme(
    "contrast",
    dark=True,
    page="#000000",
    text="#ffffff",
    raised="#000000",
    muted="#d4d4d4",
    faint="#9a9a9a",
    accent="#ffff00",
    bid="#7fd4ff",
    offer="#ffb84d",
    bid_bar="#00306e",
    offer_bar="#552b00",
    cursor="#3d3d3d",
    gain="#4dff88",
    loss="#ff8585",
    caution="#ffff00",
)

THEMES = (DARK, LIGHT, CONTRAST)
