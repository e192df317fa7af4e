"""Holding a picture that is already separated to an ink limit, whichever press it was made for."""

from printmap.images.picture import Picture
from printmap.printer import Printer
from printmap.table.promises import total_ink, within_ink_limit


def limit_picture(picture: Picture, limit: float) -> Picture:
    """The picture with the same inks and profile, under `limit` percent; itself if it is so already.

    Only the profile's forward table is used, so it need not be one that can be a destination.
    """
    if all(total_ink(strip).max() <= limit for strip in picture.strips()):
        return picture
    return within_ink_limit(picture, Printer(picture.profile.description, picture.profile, limit, True))
