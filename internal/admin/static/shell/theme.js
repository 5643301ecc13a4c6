const key = 'objserver.theme';

export function applyTheme() {
  document.documentElement.style.colorScheme = localStorage.getItem(key) ?? '';
}

const systemTheme = () => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

export const isDark = () => (localStorage.getItem(key) ?? systemTheme()) === 'dark';

/** Switches between light and dark. A choice that agrees with the system's follows it again. */
export function toggleTheme() {
  const theme = isDark() ? 'light' : 'dark';
  if (theme === systemTheme()) localStorage.removeItem(key);
  else localStorage.setItem(key, theme);
  applyTheme();
  dispatchEvent(new Event('themechange'));
}
