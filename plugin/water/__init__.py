"""Water levels and pore pressure."""
