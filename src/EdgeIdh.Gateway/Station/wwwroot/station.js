import { account } from './account.js';
import { AlarmBar } from './alarm-bar.js';
import { soundOf } from './alarms.js';
import { banners } from './banners.js';
import { closeForm, reviewForm } from './form.js';
import { masthead } from './masthead.js';
import { receivers } from './receivers.js';
import { onRedraw, redraw } from './redraw.js';
import { routeNamed } from './routes.js';
import { h, patch } from './shared/dom.js';
import { named, PRIORITIES } from './shared/words.js';
import { Sounder } from './sound.js';
import { Unit } from './unit.js';

/** @import { ChairAlarm } from './alarms.js' */
/** @typedef {{element: HTMLElement, title: string, draw?: () => void, leave?: () => void}} Page */

/** This page's clock stops while its computer sleeps, and a sign-in's does not. */
const ACCOUNT_REFRESHED_MS = 60_000;

/** @param {string} id */
const elementById = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** All pages are one document, so the alarm bar, the stream and the browser's leave to sound outlast any one page. */
export class Station {
    #unit;
    #alarmBar;
    #sounder = new Sounder(redraw);
    #announcer = h('p', { class: 'unseen', 'aria-live': 'assertive' });
    /** A message, unlike a timer or an animation frame, is not held back in a hidden tab. */
    #drawRequests = new MessageChannel();
    #isDrawRequested = false;
    /** @type {Page | undefined} */
    #page;
    #route = routeNamed('');

    /** @param {string | null} unitId Null for every unit. */
    constructor(unitId) {
        this.#unit = new Unit(unitId, redraw);
        this.#alarmBar = new AlarmBar(elementById('alarm-bar'), this.#unit);
    }

    start() {
        elementById('alarm-bar').after(this.#announcer);
        addEventListener('hashchange', () => {
            this.#navigate();
            elementById('page').focus();
        });
        this.#drawRequests.port1.onmessage = () => this.#draw();
        onRedraw(() => this.#requestDraw());
        setInterval(() => this.#draw(), 1000);
        setInterval(() => void account.refresh(), ACCOUNT_REFRESHED_MS);
        void receivers.follow();
        this.#navigate();
    }

    #navigate() {
        const [path, query] = location.hash.slice('#/'.length).split('?');
        const [name, ...rest] = path.split('/');
        this.#page?.leave?.();
        closeForm();

        this.#route = routeNamed(name);
        this.#page = this.#route.open(this.#unit, rest, new URLSearchParams(query));
        elementById('page').replaceChildren(this.#page.element);
        elementById('page').scrollTo(0, 0);
        this.#draw();
    }

    #requestDraw() {
        if (!this.#isDrawRequested) this.#drawRequests.port2.postMessage(null);
        this.#isDrawRequested = true;
    }

    #draw() {
        this.#isDrawRequested = false;

        // The alarms come first, so that no fault in a page can keep them from being heard and seen.
        const { priority, causes } = soundOf(this.#unit);
        this.#sounder.sound(priority, causes);
        patch(elementById('banners'), banners(this.#unit, this.#sounder.isBlocked));
        this.#announce(this.#alarmBar.draw());

        reviewForm();
        patch(elementById('masthead'), masthead(this.#unit, this.#route));
        this.#page?.draw?.();
    }

    /**
     * Tells a screen reader, and anyone who sees only the tab's title.
     * @param {ChairAlarm | undefined} worst
     */
    #announce(worst) {
        const news = worst ? `${worst.chair.name}: ${named(worst.alarm.alarm)}` : '';
        patch(this.#announcer, news);

        const title = worst ? `${PRIORITIES[worst.alarm.priority].sign} ${news}` : this.#page?.title;
        document.title = `${this.#unit.link.isLost ? 'No contact' : title} · EdgeIdh`;
    }
}
