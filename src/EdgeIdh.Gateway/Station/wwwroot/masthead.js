import { account } from './account.js';
import { openForm } from './form.js';
import { icon } from './icons.js';
import { h } from './shared/dom.js';
import { isDark, toggleTheme } from './theme.js';

/** @import { Unit } from './unit.js' */

const PAGES = [['', 'Chairs'], ['history', 'History'], ['alarms', 'Alarm log'], ['fleet', 'Fleet']];

function askToSignOut() {
    openForm({
        title: 'Sign out?',
        subject: account.user ?? '',
        text: 'This screen will show and sound no alarm until somebody signs in.',
        buttons: [['Sign out']],
        submit: () => account.signOut().then(() => 'Signed out.'),
    });
}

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

function accountButton() {
    if (!account.user) return null;
    return h('button', { type: 'button', class: 'plain user', onclick: askToSignOut },
        h('span', {}, account.user), 'Sign out');
}

/**
 * @param {Unit} unit
 * @param {string} page
 */
export const masthead = (unit, page) =>
    [brand(unit), navigation(page), census(unit), clock(), themeButton(), accountButton()];
