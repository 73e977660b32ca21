import { apiUrl, request, RequestError } from './api.js';
import { redraw } from './redraw.js';

/** @import { Payload } from './shared/words.js' */

/** With the query, which holds a wall screen's choice of unit. */
export const SIGN_IN = `/sign-in${location.search}`;

const ROLES = ['viewer', 'nurse', 'technician', 'admin'];

/** Who is signed in. It decides only which buttons are shown: the gateway checks every request for itself. */
class Account {
    #role = 'viewer';
    #endsAtMs = Infinity;
    /** @type {string | null} */
    user = null;
    /** @type {string[]} */
    warnings = [];
    isSignedOut = false;

    /** Until the sign-in ends. The alarms then stay in view, but nothing can be done about them. */
    get leftS() {
        return Math.max(0, this.#endsAtMs - performance.now()) / 1000;
    }

    get mustSignIn() {
        return this.isSignedOut || this.leftS === 0;
    }

    /** @param {'nurse' | 'technician' | 'admin'} role */
    is(role) {
        return !this.mustSignIn && ROLES.indexOf(this.#role) >= ROLES.indexOf(role);
    }

    /** Never leaves the page: a station that has been signed out must go on saying that it is blind. */
    async refresh() {
        try {
            this.#become(await request(apiUrl('me')));
        } catch (error) {
            if (error instanceof RequestError && error.status === 401) this.isSignedOut = true;
        }
        redraw();
    }

    /**
     * @param {string} user
     * @param {string} password
     */
    async signIn(user, password) {
        this.#become(await request('/sign-in', 'POST', new URLSearchParams({ user, password })));
        redraw();
    }

    async signOut() {
        await request('/sign-out', 'POST', {});
        location.assign(SIGN_IN);
    }

    /** @param {Payload} me */
    #become({ user, role, warnings, signed_in_for_s }) {
        this.#role = role;
        this.#endsAtMs = performance.now() + 1000 * (signed_in_for_s ?? Infinity);
        this.user = user;
        this.warnings = warnings ?? [];
        this.isSignedOut = false;
    }
}

export const account = new Account();
