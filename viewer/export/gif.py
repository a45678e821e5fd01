"""Writes an animated GIF, with Pillow."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from io import BytesIO

import pygame

from cspl.errors import Error
from cspl.formats.saving import write_atomically

from ..playback.frames import Frame

SHOW_MS = 16_000  # the length to aim at
SHORTEST_MS, LONGEST_MS, LAST_MS = 80, 900, 3000  # of one frame
PALETTE_SAMPLES = 6


def require_pillow() -> None:
    if find_spec("PIL") is None:
        raise Error("a GIF needs Pillow, which is not installed", hint="pip install pillow, or record to a .html page")


def save_gif(frames: Sequence[Frame], draw: Callable[[Frame], pygame.Surface], path: str) -> None:
    from PIL import Image

    def picture(frame: Frame) -> Image.Image:
        surface = draw(frame)
        return Image.frombytes("RGB", surface.get_size(), pygame.image.tobytes(surface, "RGB"))

    # With one palette and no dithering, what stays the same from frame to frame takes no room in the file.
    samples = [picture(frame) for frame in frames[:: -max(1, len(frames) // PALETTE_SAMPLES)]]
    width, height = samples[0].size
    sheet = Image.new("RGB", (width, height * len(samples)))
    for row, sample in enumerate(samples):
        sheet.paste(sample, (0, row * height))
    palette = sheet.quantize(255, Image.Quantize.FASTOCTREE)
    images = (picture(frame).quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    each = round(min(LONGEST_MS, max(SHORTEST_MS, SHOW_MS // len(frames))), -1)
    durations = [each] * (len(frames) - 1) + [LAST_MS]
    content = BytesIO()
    next(images).save(content, "GIF", save_all=True, append_images=images, duration=durations, loop=0)
    write_atomically(path, content.getvalue())
