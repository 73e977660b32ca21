// The theme is the system's, unless this browser has chosen the other.

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = () => prefersDark.matches ? 'dark' : 'light';

export const isDark = () => document.documentElement.dataset.theme === 'dark';

export function applyTheme() {
    let chosen = null;
    try {
        chosen = localStorage.getItem('theme');
    } catch {
        // A locked-down browser may have no storage.
    }
    document.documentElement.dataset.theme = chosen || systemTheme();
}

export function toggleTheme() {
    const other = isDark() ? 'light' : 'dark';
    document.documentElement.dataset.theme = other;
    try {
        localStorage.setItem('theme', other === systemTheme() ? '' : other);
    } catch {
        // The choice then lasts as long as the page.
    }
}

prefersDark.onchange = applyTheme;

// Paper is white, whatever the screen is.
addEventListener('beforeprint', () => {
    document.documentElement.dataset.theme = 'light';
});
addEventListener('afterprint', applyTheme);
