# Each of scikit-learn's points joined to its ten nearest, with their labels.
function: semicut.models.labelled:neighbour_instance
n: 1500
points: moons         # docs/models.md lists the others
