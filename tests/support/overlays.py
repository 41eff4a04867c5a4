"""Measure what is drawn on the plots, on the screen and without the page's own scripts."""

# Every label that is clipped, or lies on another or on a drawn line. Also how many were measured.
FAULTS = """plots => {
    const meet = (a, b) =>
        a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const faults = [];
    let count = 0;
    for (const plot of plots) {
        const whole = plot.getBoundingClientRect();
        const boxes = selector => [...plot.querySelectorAll(selector)]
            .map(each => [each.textContent, each.getBoundingClientRect()])
            .filter(([, box]) => box.width);
        const labels = boxes(".overlay text, .annotation text, .textpoint text");
        const others = [...labels, ...boxes("[class$=tick] text, .legendtext, .gtitle")];
        const ink = [...plot.querySelectorAll(".trace .js-line")].flatMap(line => {
            const {xaxis, yaxis} = line.closest(".trace").__data__[0].trace;
            const [x, y] = [xaxis, yaxis].map(id =>
                plot._fullLayout[`${id[0]}axis${id.slice(1)}`]);
            const found = [];
            for (const piece of line.getAttribute("d").split("M")) {
                const points = piece.split("L").map(pair => pair.split(",").map(parseFloat));
                points.slice(1).forEach(([x1, y1], at) => {
                    const [x0, y0] = points[at];
                    const steps = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / 2), 4000);
                    for (let step = 0; step <= steps; step++)
                        found.push([x0 + (x1 - x0) * step / steps, y0 + (y1 - y0) * step / steps]);
                });
            }
            return found.filter(([a, b]) => a >= 0 && a <= x._length && b >= 0 && b <= y._length)
                .map(([a, b]) => [whole.left + x._offset + a, whole.top + y._offset + b]);
        });
        if (!ink.length) faults.push("no curve was measured");
        for (const [text, box] of labels) {
            count += 1;
            const {left, right, top, bottom} = box;
            if (left < whole.left || right > whole.right || top < whole.top - 0.5)
                faults.push(`${text} is clipped`);
            if (ink.some(([x, y]) => x > left && x < right && y > top + 0.5 && y < bottom - 0.5))
                faults.push(`${text} lies on a curve`);
            for (const [other, its] of others)
                if (its !== box && meet(box, its)) faults.push(`${text} lies on ${other}`);
        }
    }
    return [faults, count];
}"""
PICTURES = f"""async figures => {{
    const plots = figures.map(() => document.body.appendChild(document.createElement("div")));
    await Promise.all(figures.map(({{data, layout}}, at) =>
        Plotly.newPlot(plots[at], data, layout, {{staticPlot: true}})));
    const found = ({FAULTS})(plots);
    plots.forEach(plot => (Plotly.purge(plot), plot.remove()));
    return found;
}}"""
# The corners of each path, or the middle of each circle, in the units of one trace's axes.
VALUES = """(plot, [uid, selector]) => {
    const {xaxis, yaxis} = plot._fullData.find(each => each.uid === uid);
    const [x, y] = [xaxis, yaxis].map(id => plot._fullLayout[`${id[0]}axis${id.slice(1)}`]);
    return [...plot.querySelectorAll(`.overlay ${selector}`)].map(each =>
        (each.getAttribute("d") ?? `${each.getAttribute("cx")},${each.getAttribute("cy")}`)
            .split("L").map(pair => pair.replace("M", "").split(",").map(parseFloat))
            .map(([a, b]) => [x.p2c(a - x._offset), y.p2c(b - y._offset)]));
}"""
PIXEL = """(plot, [a, b]) => {
    const [{xaxis, yaxis}, {left, top}] = [plot._fullLayout, plot.getBoundingClientRect()];
    return [left + xaxis._offset + xaxis.c2p(a), top + yaxis._offset + yaxis.c2p(b)];
}"""


def graph(board, name):
    return board.page.locator(f"#plot-{name} .js-plotly-plot")


def label_faults(board):
    return board.page.eval_on_selector_all("main .js-plotly-plot", FAULTS)


def said(board, name):
    return " | ".join(graph(board, name).locator(".overlay text").all_text_contents())


def drawn(board, name, uid, selector=".measure"):
    return graph(board, name).evaluate(VALUES, [uid, selector])


def point_at(board, row, figure, step=""):
    """Moves the mouse to a cell, and gives its text."""
    script = """([row, figure, step]) => {
        const column = [...document.querySelectorAll("th[data-figure]")]
            .findIndex(({dataset}) => dataset.figure === figure && dataset.step === step);
        const cell = document.getElementById(row).cells[column + 1];
        const {x, y, width, height} = cell.getBoundingClientRect();
        return [cell.textContent, x + width / 2, y + height / 2];
    }"""
    text, *place = board.page.evaluate(script, [row, figure, step])
    board.page.mouse.move(*place)
    return text


def move_to(board, name, x, y):
    board.page.mouse.move(*graph(board, name).evaluate(PIXEL, [x, y]))
