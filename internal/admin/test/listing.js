// Reads the table of a container's contents.

export const names = (ui) => ui.page.locator('.items .item-name > a').allTextContents();

export const lists = (ui, ...expected) => ui.eventually(() => names(ui), expected);

export const startsWith = (ui, ...expected) => ui.eventually(async () => (await names(ui)).slice(0, expected.length), expected);

/** The names that the server has in a container. */
export const stored = async (ui, path) => (await ui.api.get(`${path}/@items?size=100`)).items.map(({ _name }) => _name);
