import { icon } from './icons.js';
import { h } from './shared/dom.js';

const SUCCESS_SHOWN_MS = 5000;

/** @param {HTMLElement} toast It takes the place of the last one of its kind. */
function show(toast) {
    const toasts = document.getElementById('toasts');
    toasts?.querySelector(`[class="${toast.className}"]`)?.remove();
    toasts?.append(toast);
}

/** @param {string} text */
export function showSuccess(text) {
    const toast = h('div', { class: 'toast done' }, icon('check'), h('span', {}, text));
    show(toast);
    setTimeout(() => toast.remove(), SUCCESS_SHOWN_MS);
}

/**
 * It stays until it is dismissed.
 * @param {string} text
 */
export function showFailure(text) {
    const toast = h('div', { class: 'toast failed' }, h('span', {}, text));
    toast.append(h('button', { type: 'button', onclick: () => toast.remove() }, 'Dismiss'));
    show(toast);
}
