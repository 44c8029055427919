"""What a figure says of itself."""

from studies import run_study


def test_a_figure_states_its_failures_and_keeps_a_title_as_text(figures):
    kinds = ("boxes", "medians", "recovery", "distance")
    run_study(
        "experiments: {e: {settings: low, models: F, lengths: 300, methods: tsir}}",
        draw=True,
        replicates=2,
        models={"F": "log(1.6 + z1[t-1])"},
        figures={kind: {"experiment": "e", "kind": kind, "title": r"$\x{$"} for kind in kinds},
    )
    for kind in kinds:
        assert figures[kind].caption.startswith(r"\$\x{\$")
        assert "Failed and not shown: 2 results" in figures[kind].caption
