// This load makes puts, transfers between accounts, increments, bursts of writes that share a transaction, and exports
// that must find the accounts in balance.
const ACCOUNTS = 8;
const BURST = 8;

export async function exportAll({ objectStore }, path) {
  const objects = new Map();
  for await (const page of objectStore.export({ path }))
    for (const { path, fields } of page.objects) objects.set(path, fields);
  return objects;
}

export function objects({ plinth, ledger }) {
  const store = plinth.objectStore;
  const add = (path, balance) => ({ kind: { $case: "put", value: { path, increments: { balance } } } });
  const increment = (id) =>
    ledger.write("increment", id, 1, () =>
      store.putObject({ path: "/Counters/c", increments: { n: 1 }, requestId: id }),
    );
  const inDoubt = () => ledger.of("increment").find((entry) => !entry.acknowledgedAt)?.id;

  const duplicate = (number) =>
    store.putObject({ path: `/Codes/${number}`, fields: { code: "taken" } }).then(
      () => ledger.problems.push("a unique value was stored twice"),
      (error) => error.reason === "ERROR_REASON_ALREADY_EXISTS" || Promise.reject(error),
    );

  async function prepare() {
    await store.defineCollection({ collection: "/Codes", fields: [{ name: "code", unique: true }] });
    await store.putObject({ path: "/Codes/first", fields: { code: "taken" } });
  }

  const steps = {
    put(number, random) {
      const [path, text] = [`/Notes/${number}`, random.bytes(random.between(10, 3000)).toString("base64")];
      return ledger.write("put", path, text, () => store.putObject({ path, fields: { text } }));
    },
    commit(number, random) {
      const from = random.between(0, ACCOUNTS);
      const fields = { from, to: (from + random.between(1, ACCOUNTS)) % ACCOUNTS, amount: random.between(1, 1000) };
      const path = `/Transfers/${number}`;
      const record = { kind: { $case: "put", value: { path, fields } } };
      const writes = [add(`/Accounts/${from}`, -fields.amount), record, add(`/Accounts/${fields.to}`, fields.amount)];
      return ledger.write("commit", path, fields.amount, () => store.commit({ writes }));
    },
    // An increment is retried with its request id until it is acknowledged, so the count must be exact.
    increment: (number) => increment(inDoubt() ?? `increment-${number}`),
    // These have no request id, so one that is applied twice shows. The duplicate makes their group fail and be split.
    async burst(number) {
      const write = (path) => ledger.write("burst", path, 1, () => store.putObject({ path, increments: { n: 1 } }));
      const calls = Array.from({ length: BURST }, (_, at) => write(`/Bursts/${number}-${at}`));
      if (number % 2) calls.push(ledger.call("burst", () => duplicate(number)));
      return (await Promise.all(calls)).every(Boolean);
    },
    async export() {
      const accounts = await ledger.call("export", () => exportAll(plinth, "/Accounts"));
      const sum = [...(accounts?.values() ?? [])].reduce((total, { balance }) => total + balance, 0);
      if (sum) ledger.problems.push(`an export saw half a commit: the accounts add up to ${sum}`);
      return accounts;
    },
  };

  function checkBalances(stored) {
    const owed = new Array(ACCOUNTS).fill(0);
    for (const [path, { from, to, amount }] of stored) {
      if (!path.startsWith("/Transfers/")) continue;
      owed[from] -= amount;
      owed[to] += amount;
    }
    for (const [account, expected] of owed.entries()) {
      const balance = stored.get(`/Accounts/${account}`)?.balance ?? 0;
      if (balance !== expected)
        ledger.problems.push(`a commit is half applied: account ${account} has ${balance}, not ${expected}`);
    }
  }

  async function check() {
    if (inDoubt()) await increment(inDoubt());
    const stored = await exportAll(plinth, "/");
    ledger.compare("put", ({ id }) => stored.get(id)?.text);
    ledger.compare("commit", ({ id }) => stored.get(id)?.amount);
    ledger.compare("burst", ({ id }) => stored.get(id)?.n);
    const commitTimes = ledger.of("burst").flatMap(({ result }) => result?.object.updateTime.getTime() ?? []);
    if (commitTimes.length > BURST && new Set(commitTimes).size === commitTimes.length)
      ledger.problems.push("no writes of a burst shared a transaction");
    checkBalances(stored);
    const [count, sent] = [stored.get("/Counters/c")?.n ?? 0, ledger.of("increment").length];
    if (count !== sent) ledger.problems.push(`the counter is at ${count} after ${sent} increments`);
  }

  return { steps, prepare, check };
}
