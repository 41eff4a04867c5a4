// Turn a reply into what Dash and Plotly take; see components/state/wire.py.
const AS_SENT = ["page", "earlier", "done", "parts"]; // they may hold any key

function expanded(value, partOf) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((each) => expanded(each, partOf));
  if ("#" in value) return expanded(partOf(value["#"]), partOf);
  const props = {};
  for (const key in value) if (key !== "@") props[key] = expanded(value[key], partOf);
  if (!value["@"]) return props;
  const [type, namespace = "dash_html_components"] = value["@"].split(".").reverse();
  return { type, namespace, props };
}

// Expand a reply. `held` are the parts that the request said it had. The result's `parts` are all that it used.
export function unpacked(reply, held = {}) {
  const parts = {};
  const partOf = (digest) => (parts[digest] = reply.parts?.[digest] ?? held[digest]);
  const rest = Object.entries(reply).filter(([key]) => !AS_SENT.includes(key));
  return { ...reply, ...expanded(Object.fromEntries(rest), partOf), parts };
}
