/** @import { Payload } from './shared/words.js' */

const TIMEOUT_MS = 20_000;

export class RequestError extends Error {
    /**
     * @param {string} message
     * @param {number} status 0 if the gateway did not answer.
     */
    constructor(message, status) {
        super(message);
        this.status = status;
    }

    /** A command that went unanswered may still have been applied. */
    get isUnanswered() {
        return this.status === 0 || this.status >= 500;
    }
}

/**
 * A path under the API, without the parameters that are empty.
 * @param {string} path
 * @param {Record<string, string | number | null | undefined>} query
 */
export function apiUrl(path, query = {}) {
    const search = new URLSearchParams();
    for (const [name, value] of Object.entries(query)) {
        if (value != null && value !== '') search.set(name, String(value));
    }
    return search.size > 0 ? `/api/v1/${path}?${search}` : `/api/v1/${path}`;
}

/** @param {string} unitId */
export const unitPath = unitId => `units/${encodeURIComponent(unitId)}`;

/** @param {Payload} of */
export const chairPath = of => `${unitPath(of.unit)}/chairs/${encodeURIComponent(of.chair)}`;

/** @param {Payload} of */
export const sessionPath = of => `${chairPath(of)}/sessions/${encodeURIComponent(of.session)}`;

/**
 * @param {string} url
 * @param {string} method
 * @param {object} [body] Sent as a form if it is `URLSearchParams`, and else as JSON.
 * @returns {Promise<Payload>}
 */
export async function request(url, method = 'GET', body) {
    const isForm = body instanceof URLSearchParams;
    const headers = new Headers({ Accept: 'application/json' });
    if (method !== 'GET' && !isForm) headers.set('Content-Type', 'application/json');

    let response;
    let answer;
    try {
        response = await fetch(url, {
            method,
            cache: 'no-store',
            signal: AbortSignal.timeout(TIMEOUT_MS),
            headers,
            body: isForm ? body : JSON.stringify(body),
        });
        const isJson = response.headers.get('Content-Type')?.includes('json');
        answer = isJson ? await response.json() : {};
    } catch {
        throw new RequestError('The gateway did not answer.', 0);
    }

    const { ok, status } = response;
    if (ok) return answer;
    if (status === 401 && !isForm) throw new RequestError('You are signed out. Sign in again.', status);
    throw new RequestError(answer.error ?? `The gateway refused it (${status}).`, status);
}

/** @param {unknown} error */
export const messageOf = error => error instanceof Error ? error.message : String(error);
