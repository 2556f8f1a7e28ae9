// How to leave with a result: the call that makes the picture, and its files.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { StoreProps } from './inputs.js';
import { pythonScript, shellCommand, typeScript } from './scripts.js';
import { ask } from './server.js';

const LANGUAGES = { Shell: shellCommand, TypeScript: typeScript, Python: pythonScript };
const FORMATS = { PNG: 'png', PDF: 'pdf', FITS: 'fits', Recipe: 'toml' } as const;

const COPIED_MILLISECONDS = 1500;

export function Leave({ store }: StoreProps): JSX.Element {
  const [language, setLanguage] = useState<keyof typeof LANGUAGES>('Shell');
  const [isCopied, setCopied] = useState(false);
  const [pending, setPending] = useState<string>();
  const view = store.goodView();
  const text = LANGUAGES[language](view, store.session, store.shown);

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(text);
    setCopied(true);
    setTimeout(() => setCopied(false), COPIED_MILLISECONDS);
  }

  async function download(format: (typeof FORMATS)[keyof typeof FORMATS]): Promise<void> {
    setPending(format);
    const bytes = await ask('download', view, format).finally(() => setPending(undefined));
    const href = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
    Object.assign(document.createElement('a'), { href, download: `view.${format}` }).click();
    URL.revokeObjectURL(href);
  }

  const report = (error: unknown): void => store.report(error);
  return (
    <footer>
      <div class="bar">
        <div class="group" role="group" aria-label="Language">
          {(Object.keys(LANGUAGES) as (keyof typeof LANGUAGES)[]).map((name) => (
            <button aria-pressed={name === language} onClick={() => setLanguage(name)}>
              {name}
            </button>
          ))}
        </div>
        <button onClick={() => copy().catch(report)}>{isCopied ? 'Copied' : 'Copy'}</button>
        <span class="gap" />
        <span class="muted">Download</span>
        <div class="group">
          {Object.entries(FORMATS).map(([name, format]) => (
            <button
              disabled={pending !== undefined}
              aria-busy={pending === format}
              onClick={() => download(format).catch(report)}
            >
              {name}
            </button>
          ))}
        </div>
      </div>
      <pre id="call" tabIndex={0}>
        {text}
      </pre>
    </footer>
  );
}
