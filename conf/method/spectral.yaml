# A sweep over Laplacian eigenvectors; recursively, for a tree.
name: spectral
refine: false
