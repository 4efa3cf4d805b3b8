# A graph without a planted answer.
function: semicut.models.shapes:shaped_graph
n: 100000
shape: triangles      # docs/models.md lists the others: meshes, roads, trees, networks, images
