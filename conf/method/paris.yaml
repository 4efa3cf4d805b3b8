# A tree by Paris. Needs the extra peers.
name: paris
