// Text reaches a page only as text nodes and attribute values, so markup in a name, note or reason is never parsed.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Child[]} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: Event) => void)>} Attributes */

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function, as `onclick`, becomes that handler.
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === 'function') Reflect.set(element, name, value);
        else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : String(value));
    }
    element.append(...nodesOf(children));
    return element;
}

/** @type {(child: Child) => Node[]} */
function nodesOf(child) {
    if (Array.isArray(child)) return child.flatMap(nodesOf);
    if (child instanceof Node) return [child];
    return child === false || child == null || child === '' ? [] : [new Text(String(child))];
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
    fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);

/** @param {Node} node */
const matchKeyOf = node => `${node.nodeName} ${node instanceof Element ? node.getAttribute('data-key') : ''}`;

/**
 * Makes a parent's children like the given ones with the least change, so that focus, a press in progress and
 * animations survive. An element with a `data-key` is only ever matched with one of the same key.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, ...children) {
    /** @type {Map<string, ChildNode[]>} */
    const unused = new Map();
    for (const old of parent.childNodes) {
        const key = matchKeyOf(old);
        unused.set(key, [...unused.get(key) ?? [], old]);
    }

    const nodes = nodesOf(children).map(fresh => {
        const old = unused.get(matchKeyOf(fresh))?.shift();
        if (old) morph(old, fresh);
        return old ?? fresh;
    });
    for (const old of [...unused.values()].flat()) old.remove();
    putInOrder(parent, nodes);
}

/** Moves only the nodes that are out of place. @type {(parent: Element, nodes: Node[]) => void} */
export function putInOrder(parent, nodes) {
    let next = parent.firstChild;
    for (const node of nodes) {
        if (node === next) next = node.nextSibling;
        else parent.insertBefore(node, next);
    }
}

/** @type {(old: Node, fresh: Node) => void} */
function morph(old, fresh) {
    if (!(old instanceof Element && fresh instanceof Element)) {
        if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
        return;
    }

    for (const name of old.getAttributeNames()) {
        if (!fresh.hasAttribute(name)) old.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
        if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    if (old instanceof HTMLElement && fresh instanceof HTMLElement) old.onclick = fresh.onclick;
    patch(old, [...fresh.childNodes]);
}

/**
 * @template Row
 * @param {string} label
 * @param {Row[]} rows
 * @param {[heading: string, cell: (row: Row) => Child, style?: string][]} columns
 * @param {(row: Row) => Attributes} attributesOf
 */
export function table(label, rows, columns, attributesOf = () => ({})) {
    const headings = columns.map(([heading, , style]) => h('th', { scope: 'col', class: style }, heading));
    /** @param {Row} row */
    const cellsOf = row =>
        columns.map(([heading, cell, style]) => h('td', { class: style, 'data-heading': heading }, cell(row)));

    return h('div', { class: 'table', role: 'group', 'aria-label': label, tabindex: 0 },
        h('table', {},
            h('thead', {}, h('tr', {}, headings)),
            h('tbody', {}, rows.map(row => h('tr', attributesOf(row), cellsOf(row))))));
}

/**
 * Names, each with its value.
 * @type {(pairs: Child[][], style?: string) => HTMLElement}
 */
export const factList = (pairs, style) =>
    h('dl', { class: style }, pairs.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))));

/**
 * Replaces a parent's children outright, for those that keep state of their own, as a chart does.
 * @type {(parent: Element, ...children: Child[]) => void}
 */
export const refill = (parent, ...children) => parent.replaceChildren(...nodesOf(children));
