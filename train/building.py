"""A whole build, from the recordings to the published voice."""

from dataclasses import replace

from train.fitting.weights import describe
from train.pipeline import start_build
from train.settings import Settings
from train.stages.publishing import publish
from tts_torch.catalog import voices_folder


def build_voice(settings: Settings, overrides: list[str], refit_weights: bool = False) -> None:
    folder = voices_folder() / settings.voice.name
    with start_build(settings) as build:
        material = build.material()
        data = build.voice(material, refit_weights)
        publish(replace(data, manifest=data.manifest | {"overrides": overrides}), folder)
        build.cache.release_unused()
    print(describe(data.manifest["fit"]))
    print(f"Built {folder} from {data.manifest['minutes']:.1f} minutes of recordings, as {len(data.inventory)} units.")
