#!/usr/bin/python3
"""Draws the demo level's textures. They are committed, so run this only to change them. Needs NumPy and Pillow."""
from pathlib import Path

import numpy as np
from PIL import Image

SIZE = 256
Color = tuple[float, float, float]
rng = np.random.default_rng(7)
v, u = np.mgrid[0:SIZE, 0:SIZE] / SIZE


def noise(roughness: float, stretch: float = 1) -> np.ndarray:
    """Noise that tiles, with a deviation of 1."""
    steps = np.fft.fftfreq(SIZE) * SIZE
    frequency = np.maximum(np.hypot(steps[:, None], steps[None, :] * stretch), 2)
    field = np.fft.ifft2(np.fft.fft2(rng.normal(size=(SIZE, SIZE))) / frequency ** roughness).real
    return (field - field.mean()) / field.std()


def blocks(columns: int, rows: int, stagger: float, joint: float) -> tuple[np.ndarray, np.ndarray]:
    """Each texel's height, from 0 in a joint to 1 on a block, and a random number for its block."""
    row = np.floor(v * rows)
    across = (u * columns + row * stagger) % columns
    edge = np.minimum(np.minimum(across % 1, 1 - across % 1) / columns, np.minimum(v * rows % 1, 1 - v * rows % 1) / rows)
    shade = rng.normal(size=(rows, columns))[row.astype(int), across.astype(int)]
    return np.clip((edge + noise(1.2) * joint / 5 - joint / 2) / joint, 0, 1), shade


def paint(color: Color, brightness: np.ndarray) -> np.ndarray:
    return np.array(color) * brightness[..., None]


def save(name: str, pixels: np.ndarray) -> None:
    image = Image.fromarray((np.clip(pixels, 0, 1) * 255).astype(np.uint8))
    image.quantize(96, method=Image.Quantize.FASTOCTREE if image.mode == "RGBA" else None).save(
        Path(__file__).parent / "textures" / f"{name}.png", optimize=True)


def masonry(name: str, color: Color, mortar: Color, layout: tuple[int, int, float, float], grain: np.ndarray) -> None:
    height, shade = blocks(*layout)
    face = paint(color, 1 + 0.07 * shade + 0.05 * grain) * (1 + 0.025 * shade[..., None] * np.array([1, 0, -1]))
    save(name, face * height[..., None] + paint(mortar, 1 + 0.05 * noise(0.5)) * (1 - height[..., None]))
    relief = height * 1.2 + grain * 0.12
    slopes = [(np.roll(relief, 1, 1) - np.roll(relief, -1, 1)) / 2, (np.roll(relief, -1, 0) - np.roll(relief, 1, 0)) / 2]
    normals = np.stack([*slopes, np.ones_like(relief)], axis=2)
    save(f"{name}_normals", normals / np.linalg.norm(normals, axis=2, keepdims=True) / 2 + 0.5)


masonry("sandstone", (0.80, 0.69, 0.53), (0.52, 0.45, 0.36), (3, 6, 0.5, 0.008), noise(1.1))
masonry("paving", (0.60, 0.58, 0.55), (0.30, 0.31, 0.26), (4, 4, 0.25, 0.010), noise(1.0))
masonry("roof", (0.70, 0.33, 0.22), (0.30, 0.13, 0.10), (8, 6, 0.5, 0.012), noise(1.3))
masonry("planks", (0.52, 0.35, 0.20), (0.18, 0.11, 0.07), (1, 8, 0.37, 0.005), noise(0.9, 12) * 1.6)
save("plaster", paint((0.90, 0.86, 0.77), 1 + 0.02 * noise(1.2)))
save("grass", paint((0.34, 0.50, 0.20), 1 + 0.10 * noise(0.5)) + paint((0.04, 0.02, 0), noise(1.6)))
leaves = noise(0.9)
save("foliage", np.dstack([paint((0.24, 0.46, 0.17), 0.9 + 0.2 * leaves), leaves > -0.35]))
