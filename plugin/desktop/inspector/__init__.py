"""The bank inspector. Its widgets import no numpy: all numerical work runs on a `Worker`."""
