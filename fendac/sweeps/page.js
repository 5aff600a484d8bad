// The charts of page.py. Each point is a case, whose number shows on hovering.

const { columns, results, varied, histograms } = JSON.parse(byId("chart-data").textContent);
const everyPoint = columns.case.map((_, point) => point);

function cases(name, points, along, result) {
  const picked = (column) => points.map((point) => columns[column][point]);
  const x = picked(along).map((value) => (typeof value === "string" ? plain(value) : value));
  const hovertemplate = "case %{text}: %{x}, %{y}<extra></extra>";
  return { ...curve(name, x, picked(result)), text: picked("case").map(String), hovertemplate };
}

results.forEach(([result, title], number) => {
  const panel = () => byId(`result${number}`).appendChild(document.createElement("div"));
  const draw = async (traces, across) => {
    const element = await chart(panel(), traces, { title: across }, { title });
    const failure = { type: "line", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1, line: { color: "firebrick" } };
    if (result === "factor_of_safety") Plotly.relayout(element, { shapes: [failure] });
  };
  for (const [along, across, curves] of varied) {
    const joined = curves.map(([name, points]) => cases(name, points, along, result));
    draw(joined.length ? joined : [{ ...cases("", everyPoint, along, result), mode: "markers" }], across);
  }
  if (histograms) draw([{ type: "histogram", y: columns[result] }], "cases");
});
window.dispatchEvent(new Event("resize")); // the first charts were laid out before their neighbours
