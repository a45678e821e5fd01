"""Maps the layout to pixels."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy

from cspl.report.layout.points import Points

Pixel = tuple[int, int]

MIN_ZOOM, MAX_ZOOM = 0.25, 400.0


@dataclass(frozen=True, slots=True)
class Camera:
    """The point (x, y) of the layout is in the middle of an area of `size` pixels."""

    size: Pixel
    x: float
    y: float
    fitted_scale: float  # pixels to a unit, when everything just fits
    zoom: float = 1.0

    @staticmethod
    def fitting(points: Points, size: Pixel, margin: float, largest_scale: float) -> Camera:
        if not len(points):
            return Camera(size, 0, 0, 1)
        low, high = points.min(axis=0), points.max(axis=0)
        scales = [max(1, room - 2 * margin) / span for room, span in zip(size, high - low, strict=True) if span]
        x, y = (low + high) / 2
        return Camera(size, float(x), float(y), float(min([largest_scale, *scales])))

    @property
    def scale(self) -> float:
        return self.fitted_scale * self.zoom

    def project(self, points: Points) -> Points:
        return (points - (self.x, self.y)) * (self.scale, -self.scale) + numpy.divide(self.size, 2)

    def point_at(self, pixel: tuple[float, float]) -> tuple[float, float]:
        across, down = pixel[0] - self.size[0] / 2, pixel[1] - self.size[1] / 2
        return self.x + across / self.scale, self.y - down / self.scale

    def panned(self, across: float, down: float) -> Camera:
        """The camera in which the picture has moved by so many pixels."""
        return replace(self, x=self.x - across / self.scale, y=self.y + down / self.scale)

    def zoomed(self, factor: float, around: Pixel) -> Camera:
        """The camera in which the picture is larger, and what was at a pixel still is."""
        closer = replace(self, zoom=min(MAX_ZOOM, max(MIN_ZOOM, self.zoom * factor)))
        (old_x, old_y), (new_x, new_y) = self.point_at(around), closer.point_at(around)
        return replace(closer, x=self.x + old_x - new_x, y=self.y + old_y - new_y)
