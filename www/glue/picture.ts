// Shows SVG markup. An edit seldom changes more than a few figures, and patching those spares a new layout of the rest.

export function showMarkup(group: Element, markup: string): void {
  const fresh = group.cloneNode() as Element;
  fresh.innerHTML = markup;
  patchChildren(group, fresh);
}

function patchChildren(shown: Element, fresh: Element): void {
  const [olds, news] = [[...shown.childNodes], [...fresh.childNodes]];
  if (olds.length !== news.length) {
    const all = document.createDocumentFragment();
    for (const node of news) all.append(node);
    return shown.replaceChildren(all);
  }
  olds.forEach((old, place) => {
    const node = news[place] as ChildNode;
    if (old.isEqualNode(node)) return;
    if (old instanceof Element && node instanceof Element && old.cloneNode().isEqualNode(node.cloneNode())) patchChildren(old, node);
    else old.replaceWith(node);
  });
}
