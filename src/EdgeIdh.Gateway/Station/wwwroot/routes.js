// Every page of the station, by the first part of its address. To add a page, add its line here.
import { alarmLogPage } from './pages/alarm-log.js';
import { chairPage } from './pages/chair.js';
import { chairsPage } from './pages/chairs.js';
import { fleetPage } from './pages/fleet.js';
import { historyPage } from './pages/history.js';
import { patientPage } from './pages/patient.js';
import { patientsPage } from './pages/patients.js';
import { qualityPage } from './pages/quality.js';
import { studyPage } from './pages/study.js';
import { unitsPage } from './pages/units.js';

/** @import { Page } from './station.js' */
/** @import { Unit } from './unit.js' */
/**
 * @typedef {object} Route
 * @property {string} name
 * @property {(unit: Unit, path: string[], query: URLSearchParams) => Page} open
 * @property {string} [link] Its text in the navigation, which has the order of this list.
 * @property {() => boolean} [isOffered] Whether the link is shown now. By default it always is.
 * @property {string} [under] For a page with no link: the name of the one whose link is marked for it.
 */

/** @type {Route[]} */
export const ROUTES = [
    { name: '', open: chairsPage, link: 'Chairs' },
    { name: 'chair', open: chairPage, under: '' },
    { name: 'patients', open: patientsPage, link: 'Patients' },
    { name: 'patient', open: patientPage, under: 'patients' },
    { name: 'history', open: historyPage, link: 'History' },
    { name: 'alarms', open: alarmLogPage, link: 'Alarm log' },
    { name: 'quality', open: qualityPage, link: 'Quality' },
    { name: 'study', open: studyPage, link: 'Study' },
    { name: 'fleet', open: fleetPage, link: 'Fleet' },
    { name: 'units', open: unitsPage },
];

/**
 * An address that names no page shows the chairs.
 * @param {string} name
 */
export const routeNamed = name => ROUTES.find(route => route.name === name) ?? ROUTES[0];
