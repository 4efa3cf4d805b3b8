# A function that returns metrics of its own. Any other key is one of its arguments.
name: probe
function: null
