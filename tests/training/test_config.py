import pytest

from isalgraph_ml.errors import InputError
from isalgraph_ml.training.composing import CONFIGS, compose, from_values

CHOICES = sorted(f"{path.parent.name}={path.stem}" for path in CONFIGS.glob("*/*.yaml"))


@pytest.mark.parametrize("choice", CHOICES)
def test_every_config_composes(choice):
    assert compose([choice, "seed=5"]).seed == 5


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("trainer.stpes=3", "stpes"),
        ("+trainer.stpes=3", "stpes"),
        ("+sede=3", "sede"),
        ("trainer.steps=many", "many"),
        ("trainer.steps=0", "trainer.steps must be"),
        ("experiment=plnar", "plnar.*planar"),
        ("model.width=30", "multiple"),
        ("seed=1,2", "multirun"),
        ("planar", "key=value"),
    ],
)
def test_a_mistake_is_one_line_that_names_it(override, message):
    with pytest.raises(InputError, match=message) as caught:
        compose([override])
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "name", ["a b", "a,b", "a=b", "Málaga", "it's", 'say "x"', "[1]", "${x}", "a\\", "a\\'b", "1e3"]
)
def test_paths_get_through_hydra(name):
    config = compose([f"data.path=/data/{name}", f"run_dir={name}"])
    assert (config.data.path, config.run_dir) == (f"/data/{name}", name)


def test_a_stored_config_calls_no_resolver():
    assert from_values({"logger": {"project": "${oc.env:HOME}"}}).logger.project == "${oc.env:HOME}"


def test_a_users_own_config_folder(tmp_path):
    folder = tmp_path / "my configs, é"
    (folder / "experiment").mkdir(parents=True)
    (folder / "experiment" / "mine.yaml").write_text(
        "# @package _global_\ndefaults: [generate, _self_]\norder: shell\n"
    )
    config = compose(["experiment=mine"], folder)
    assert (config.order, config.trainer) == ("shell", compose([]).trainer)
