"""A canvas repaints only the rows that have changed."""

from textual.app import App

from widgets.canvas import Canvas


async def test_only_changed_rows_are_painted_again():
    painted = []

    class Watched(Canvas):
        def render_line(self, y):
            painted.append(y)
            return super().render_line(y)

    def rows(*texts):
        return [((text, ""),) for text in texts]

    app, canvas = App(), Watched()
    canvas.resize_to(None, 3)
    async with app.run_test() as pilot:
        await app.mount(canvas)
        canvas.show(rows("a", "b", "c"))
        await pilot.pause()
        canvas.render_lines(canvas.size.region)
        painted.clear()
        canvas.show(rows("a", "x", "c"))
        assert [strip.text.strip() for strip in canvas.render_lines(canvas.size.region)] == ["a", "x", "c"]
        assert painted == [1]
