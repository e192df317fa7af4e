"""Malhotra and Upadhyay's figure 2: Naik and Murthy's transforms on an image of low contrast."""

from functools import partial

from panels import Experiment

from printmap.enhance import cmy_switch, equalize, linear_stretch, s_curve


def main() -> None:
    experiment = Experiment.from_command_line("naik-murthy", __doc__)
    dull, s_type = 0.18 + 0.68 * experiment.rgb, partial(s_curve, contrast=2)
    experiment.draw(
        {
            "Low contrast": dull,
            "S-type, channel sum": cmy_switch(dull, s_type),
            "Equalized, channel sum": cmy_switch(dull, equalize),
        },
        {
            "Linear stretch": linear_stretch(dull),
            "S-type, root mean square": cmy_switch(dull, s_type, "rms"),
            "Equalized, root mean square": cmy_switch(dull, equalize, "rms"),
        },
    )


if __name__ == "__main__":
    main()
