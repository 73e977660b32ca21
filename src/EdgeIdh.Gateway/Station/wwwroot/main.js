import { account, SIGN_IN } from './account.js';
import { apiUrl, request } from './api.js';
import { ignoreDoubleTaps } from './double-tap.js';
import { unitsPage } from './pages/units.js';
import { Station } from './station.js';
import { applyTheme } from './theme.js';

/** A gateway with more chairs than this serves many rooms, and must be told which. */
const MOST_CHAIRS_UNASKED = 100;

async function mustChooseUnit() {
    /** @type {{chairs: number}[]} */
    const units = await request(apiUrl('units')).then(answer => answer.items, () => []);
    const chairs = units.reduce((sum, unit) => sum + unit.chairs, 0);
    return units.length > 1 && chairs > MOST_CHAIRS_UNASKED;
}

/** A wall screen must not go to sleep. Browsers may refuse, and let go whenever the tab is hidden. */
function stayAwake() {
    if (!document.hidden) navigator.wakeLock?.request().catch(() => undefined);
}

document.addEventListener('visibilitychange', stayAwake);
stayAwake();
applyTheme();
ignoreDoubleTaps();

const main = document.getElementById('page');
main?.replaceChildren();
const unitId = new URLSearchParams(location.search).get('unit') || null;
const [mustChoose] = await Promise.all([unitId == null && mustChooseUnit(), account.refresh()]);
if (account.isSignedOut) location.assign(SIGN_IN);
else if (mustChoose) main?.append(unitsPage().element);
else new Station(unitId).start();
