// Signing in takes place over the page, so that the alarms stay in view and go on sounding.
import { account } from './account.js';
import { openForm } from './form.js';
import { h } from './shared/dom.js';

function askToSignIn() {
    openForm({
        title: 'Sign in',
        subject: '',
        fields: [
            { name: 'user', label: 'Name', required: true, value: account.user },
            { name: 'password', label: 'Password', required: true, secret: 'current-password' },
        ],
        buttons: [['Sign in']],
        submit: async ({ user, password }) => {
            await account.signIn(user, password);
            return `Signed in as ${account.user}.`;
        },
    });
}

function askToSignOut() {
    openForm({
        title: 'Sign out?',
        subject: account.user ?? '',
        text: 'This screen will show and sound no alarm until somebody signs in.',
        buttons: [['Sign out']],
        submit: () => account.signOut().then(() => 'Signed out.'),
    });
}

export const signInButton = (label = 'Sign in') =>
    h('button', { type: 'button', 'data-key': 'sign-in', onclick: askToSignIn }, label);

export function signOutButton() {
    if (!account.user || account.isSignedOut) return null;
    return h('button', { type: 'button', class: 'plain user', onclick: askToSignOut },
        h('span', {}, account.user), 'Sign out');
}
