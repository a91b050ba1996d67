"""A WebGPU bind group cache."""
