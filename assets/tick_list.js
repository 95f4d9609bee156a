// A list of sentences to tick. The ticks stay in the browser until their form is sent. Users' text only goes in as text.
export default function ({ data, parentElement, setStateValue }) {
  const list = parentElement.querySelector(".fpp-ticks"), drawn = JSON.stringify(data);
  const boxes = () => [...list.querySelectorAll("input[value]")];
  const undecided = () => boxes().filter((box) => !box.dataset.mark);

  list.onchange = ({ target }) => {
    const all = list.querySelector(".all input");
    if (target === all) for (const box of undecided()) box.checked = all.checked;
    else if (all) all.checked = undecided().every((box) => box.checked);
    setStateValue("ticked", boxes().filter((box) => box.checked).map((box) => box.value));
  };
  if (list.drawn === drawn) return; // any rerun of the page comes here, and must leave the ticks
  list.drawn = drawn;

  function element(tag, parent, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  list.replaceChildren();
  if (data.all) {
    const line = element("label", list, { className: "all" });
    element("input", line, { type: "checkbox" });
    element("span", line, { textContent: data.all });
  }
  for (const { text, value, mark } of data.lines) {
    const line = element(value ? "label" : "div", list);
    if (value) element("input", line, { type: "checkbox", value }).dataset.mark = mark;
    element("span", line, { textContent: text });
    if (mark) element("b", line, { textContent: mark, className: mark });
  }
}
