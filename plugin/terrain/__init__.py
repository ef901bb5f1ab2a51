"""From stream lines and a DEM to bank sections with a toe and a crest."""
