# A tree by average linkage.
name: average
