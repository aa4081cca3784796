# Giving memory back: blocks, services and structures.
