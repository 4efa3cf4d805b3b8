"""The laboratory: configs, runs, records, tracking and reports. Importing it loads nothing."""
