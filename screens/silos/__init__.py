"""The Silos screen: certificates, delivery and the spot-basis market."""
