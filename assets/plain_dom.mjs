// Dash's html components and charts as plain elements, for parts that no callback reads.
// Dash itself takes longer to draw a panel of tables than the server does to compute it.
const dash = (window.dash_clientside ??= {});

// The chart that is there is kept, and drawn anew once the words around it are on the screen.
function chart({ id, figure, config }) {
  const plot = document.getElementById(id) ?? Object.assign(document.createElement("div"), { id });
  const draw = () => plot.isConnected && Plotly.react(plot, figure.data, figure.layout, config);
  requestAnimationFrame(() => setTimeout(draw));
  return plot;
}

// Anything but a component becomes text, never markup.
function nodesOf(content) {
  if (content === null || content === undefined) return [];
  if (Array.isArray(content)) return content.flatMap(nodesOf);
  if (!content.type) return [String(content)];
  if (content.type === "Graph") return [chart(content.props)];
  const { children, className, style = {}, ...attributes } = content.props;
  const element = document.createElement(content.type);
  if (className) element.className = className;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, value);
  element.append(...nodesOf(children));
  return [element];
}

const updatedTo = new WeakMap();

dash.plainDom = {
  // For a container that nothing else writes to: the same content leaves it as it is.
  update(container, content) {
    const text = JSON.stringify(content);
    if (updatedTo.get(container) !== text) dash.plainDom.fill(container, content);
    updatedTo.set(container, text);
  },
  fill(container, content) {
    const plots = [...container.querySelectorAll(".js-plotly-plot")];
    container.replaceChildren(...nodesOf(content));
    for (const plot of plots) if (!plot.isConnected) Plotly.purge(plot);
  },
};
