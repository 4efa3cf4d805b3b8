# METIS. Needs the extra peers.
name: metis
preset: default
refine: false
mode: best            # the better of recursive and kway
