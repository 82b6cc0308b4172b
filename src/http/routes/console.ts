import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import express from 'express';
import type { RouteContext } from './route-context.js';

// src/ and dist/ both lie beside web/.
const WEB_DIR = fileURLToPath(new URL('../../../web', import.meta.url));

export function addConsoleRoutes({ app }: RouteContext): void {
  app.get('/', (req, res) => {
    const [path = ''] = req.originalUrl.split('?');
    // With `root`, a dot-folder above the package does not count as a hidden file.
    if (path.endsWith('/')) return res.sendFile('index.html', { root: WEB_DIR });
    // The page's links are relative, so a mount path needs its slash. So is this one, for proxies that add a prefix.
    res.redirect(`./${path.slice(path.lastIndexOf('/') + 1)}/${req.originalUrl.slice(path.length)}`);
  });
  app.use('/console', express.static(join(WEB_DIR, 'console'), { index: false, redirect: false }));
}
