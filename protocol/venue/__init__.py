"""The practice exchange: its matching, its server rules and its made-up market."""
