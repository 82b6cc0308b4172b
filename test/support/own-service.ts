import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';

// Postgres and PgBouncer refuse to run as root.
const NOBODY = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;

function searchPath() {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian) : [];
  return [process.env.PATH, '/usr/sbin', ...versions.map((version) => join(debian, version, 'bin'))].join(
    ':',
  );
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A folder and a port for a server that a test must configure in a way of its own. */
export async function ownService() {
  const folder = mkdtempSync(join(tmpdir(), 'tool-router-'));
  if (NOBODY) chownSync(folder, NOBODY.uid, NOBODY.gid);
  const options = { cwd: folder, env: { PATH: searchPath() }, ...NOBODY };
  const port = await freePort();
  let child, exited;
  return {
    port,
    path: (name) => join(folder, name),
    write: (name, text) => writeFileSync(join(folder, name), text),
    run: (line) => execFileSync('sh', ['-ec', line], { ...options, stdio: 'pipe' }),
    /** Resolves once the port is open. */
    async start(command, ...flags) {
      child = spawn(command, flags, { ...options, stdio: 'ignore' });
      await once(child, 'spawn');
      exited = once(child, 'exit');
      await vi.waitFor(async () => {
        const socket = connect(port, '127.0.0.1');
        await once(socket, 'connect').finally(() => socket.destroy());
      }, 10_000);
    },
    async stop(signal = 'SIGQUIT') {
      child?.kill(signal);
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}
