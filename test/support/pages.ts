export const EXPLICIT = { escaping: "ESCAPING_EXPLICIT" };

/** Stores templates, given as texts by their paths. */
export async function put({ pages }, templates, more = {}) {
  for (const [path, text] of Object.entries(templates)) await pages.putTemplate({ path, text, ...more });
}

/** Renders a template's own text, and returns the whole response. */
export const respond = ({ pages }, template, more = {}) =>
  pages.renderPage({ source: { $case: "template", value: template }, ...more });

export const render = async (plinth, template, more = {}) => (await respond(plinth, template, more)).text;

export const renderPath = ({ pages }, path, more = {}) =>
  pages.renderPage({ source: { $case: "path", value: path }, ...more });
