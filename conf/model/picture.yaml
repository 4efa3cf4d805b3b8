# The weighted grid of a noisy picture, with each pixel's region.
function: semicut.models.labelled:picture_instance
n: 4096
regions: 4
