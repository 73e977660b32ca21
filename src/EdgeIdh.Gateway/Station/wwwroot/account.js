import { apiUrl, request, RequestError } from './api.js';

/** With the query, which holds a wall screen's choice of unit. */
export const SIGN_IN = `/sign-in${location.search}`;

const ROLES = ['viewer', 'nurse', 'technician', 'admin'];

/** Who is signed in. It decides only which buttons are shown: the gateway checks every request for itself. */
export const account = {
    /** @type {string | null} */
    user: null,
    role: 'viewer',
    /** @type {string[]} */
    warnings: [],
    isSignedOut: false,

    /** @param {'nurse' | 'technician' | 'admin'} role */
    is(role) {
        return ROLES.indexOf(this.role) >= ROLES.indexOf(role);
    },

    /** Never leaves the page: a station that has been signed out must go on saying that it is blind. */
    async refresh() {
        try {
            const me = await request(apiUrl('me'));
            this.user = me.user;
            this.role = me.role;
            this.warnings = me.warnings ?? [];
            this.isSignedOut = false;
        } catch (error) {
            if (error instanceof RequestError && error.status === 401) this.isSignedOut = true;
        }
    },

    async signOut() {
        await request('/sign-out', 'POST', {});
        location.assign(SIGN_IN);
    },
};
