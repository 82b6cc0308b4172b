import Libsql from 'libsql';
import { startModelServer } from '../../test/support/model-server.js';
import { PAYMENT_ASSISTANT, paymentScript } from '../../test/support/payments.js';
import { BUILT_CLI, startServerProcess } from '../../test/support/server-process.js';
import { startTcpProxy } from '../../test/support/tcp-proxy.js';

/** A scripted model, a database and the servers on it, with the means to make each fail. */
export async function startSite({ databaseUrl, env }) {
  let modelWait: Promise<void> | undefined;
  const model = await startModelServer(
    async (body) => {
      await modelWait;
      return paymentScript(body);
    },
    { record: false },
  );
  const proxy = /^postgres/.test(databaseUrl) ? await startTcpProxy(databaseUrl) : undefined;
  const settings = {
    DATABASE_URL: proxy?.url ?? databaseUrl,
    OPENAI_BASE_URL: model.url,
    RATE_LIMIT_PER_MINUTE: '0',
    TOOL_RATE_LIMIT_PER_MINUTE: '0',
    ...env,
  };
  const started = [];

  async function startServer() {
    const command = [...BUILT_CLI, 'serve', '--assistant', PAYMENT_ASSISTANT];
    const server = await startServerProcess(command, settings, { keepOutput: false });
    if (!server.url) throw new Error(`The server did not start: ${server.output.stderr}`);
    started.push(server);
    return server;
  }

  return {
    model,
    startServer,
    /** The one that gets new requests. */
    server: await startServer(),

    /** Keeps every model call waiting, so that turns stand just ahead of their payments. The result lets them go. */
    holdModel() {
      let letGo = () => {};
      modelWait = new Promise((resolve) => {
        letGo = resolve;
      });
      return letGo;
    },

    /** Cuts Postgres off, or keeps SQLite's write lock. The result brings the database back. */
    takeDatabaseAway() {
      if (proxy) {
        proxy.cut();
        return proxy.restore;
      }
      const other = new Libsql(databaseUrl);
      other.exec('pragma busy_timeout = 10000; begin immediate');
      return () => {
        other.exec('rollback');
        other.close();
      };
    },

    async close() {
      await Promise.all(started.map((server) => server.stop('SIGKILL')));
      await Promise.all([model.close(), proxy?.close()]);
    },
  };
}
