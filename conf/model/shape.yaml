# A graph without a planted answer.
function: semicut.models.shapes:shaped_graph
n: 100000
shape: triangles      # or strip, tetrahedra, rmat, pairs, star, isolated, hubs
