import { icon } from './icons.js';
import { ROUTES } from './routes.js';
import { h } from './shared/dom.js';
import { signOutButton } from './sign-in.js';
import { isDark, toggleTheme } from './theme.js';

/** @import { Route } from './routes.js' */
/** @import { Unit } from './unit.js' */

/** @param {Unit} unit */
function brand(unit) {
    const unitIds = [...new Set(unit.chairs.map(chair => chair.view.unit))];
    const unitName = unit.id ?? (unitIds.length === 1 ? unitIds[0] : 'All units');
    return h('p', { class: 'brand' },
        h('img', { src: 'icon.svg', alt: '' }),
        h('b', {}, 'Edge', h('span', {}, 'Idh')),
        h('a', { href: '#/units', title: 'Choose a unit' }, unitName));
}

/** @param {Route} shown */
function navigation(shown) {
    const section = shown.under ?? shown.name;
    const offered = ROUTES.filter(route => route.link && (route.isOffered?.() ?? true));
    const links = offered.map(({ name, link }) =>
        h('a', { href: `#/${name}`, 'data-key': name, 'aria-current': section === name && 'page' }, link));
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
 * @param {Route} shown
 */
export const masthead = (unit, shown) =>
    [brand(unit), navigation(shown), census(unit), clock(), themeButton(), signOutButton()];
