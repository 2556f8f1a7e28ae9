import { render } from 'preact';
import type { Session } from '../lib/engine/view-messages.js';
import { App } from './app.js';
import { FONT_FAMILY, fontPath, GlobalFonts } from './browser.js';
import { listenToKeys } from './keys.js';
import { Store } from './store.js';

GlobalFonts.registerFromPath(fontPath(), FONT_FAMILY);
const store = new Store((await (await fetch('session')).json()) as Session);
await document.fonts.load(`1em "${FONT_FAMILY}"`);
listenToKeys(store);
render(<App store={store} />, document.body);
