"""Icons, soil presets and the example basin."""
