"""Dividing an image into parts that are mapped each in its own way."""

from printmap.segment.segmentation import SEGMENTATIONS, Segmentation, segment

__all__ = ["SEGMENTATIONS", "Segmentation", "segment"]
