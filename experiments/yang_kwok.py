"""Yang and Kwok's figure 6: three ways to clip after equalizing the luminance histogram in LHS."""

import numpy as np
from panels import Experiment

from printmap.enhance import clip_luminance, clip_rgb, clip_saturation, equalize, luminance, with_luminance

CLIPPERS = {"RGB": clip_rgb, "Luminance": clip_luminance, "Saturation": clip_saturation}


def main() -> None:
    experiment = Experiment.from_command_line("yang-kwok", __doc__)
    wanted = equalize(luminance(experiment.rgb))
    processed = with_luminance(experiment.rgb, wanted, "lhs")
    results = {f"{name} clipping": clip(processed) for name, clip in CLIPPERS.items()}
    print(f"outside the cube: {(processed.max(axis=-1) > 1).mean():.0%} of pixels")
    for name, result in results.items():
        print(f"{name}: mean luminance error {np.abs(luminance(result) - wanted).mean():.3f}")
    experiment.draw({"Original": experiment.rgb, **results})


if __name__ == "__main__":
    main()
