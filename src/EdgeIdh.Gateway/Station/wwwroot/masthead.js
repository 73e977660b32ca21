import { icon } from './icons.js';
import { h } from './shared/dom.js';
import { signOutButton } from './sign-in.js';
import { isDark, toggleTheme } from './theme.js';

/** @import { Unit } from './unit.js' */

const PAGES = [['', 'Chairs'], ['history', 'History'], ['alarms', 'Alarm log'], ['fleet', 'Fleet']];

/** @param {Unit} unit */
function brand(unit) {
    const unitIds = [...new Set(unit.chairs.map(chair => chair.view.unit))];
    const unitName = unit.id ?? (unitIds.length === 1 ? unitIds[0] : 'All units');
    return h('p', { class: 'brand' },
        h('img', { src: 'icon.svg', alt: '' }),
        h('b', {}, 'Edge', h('span', {}, 'Idh')),
        h('a', { href: '#/units', title: 'Choose a unit' }, unitName));
}

/** @param {string} page */
function navigation(page) {
    const section = page === 'chair' ? '' : page;
    const links = PAGES.map(([path, title]) =>
        h('a', { href: `#/${path}`, 'aria-current': section === path && 'page' }, title));
    return h('nav', { 'aria-label': 'Pages' }, links);
}

/** @param {Unit} unit */
function census({ chairs, link }) {
    const inSession = chairs.filter(chair => chair.session != null).length;
    const isKnown = chairs.length > 0 && !link.isLost;
    return h('p', { class: 'census' }, isKnown && `${inSession} of ${chairs.length} in session`);
}

/** The seconds show from across the room that the screen has not frozen. */
const clock = () => h('time', {}, new Date().toLocaleTimeString(undefined, { hourCycle: 'h23', timeStyle: 'medium' }));

function themeButton() {
    const state = { 'aria-label': 'Dark theme', 'aria-pressed': String(isDark()) };
    return h('button', { type: 'button', class: 'plain', onclick: toggleTheme, ...state }, icon('theme'));
}

/**
 * @param {Unit} unit
 * @param {string} page
 */
export const masthead = (unit, page) =>
    [brand(unit), navigation(page), census(unit), clock(), themeButton(), signOutButton()];
