import { counts, currentVisit } from "../sessions";

async function Name() {
  return <p>{(await currentVisit()).session.name}</p>;
}

async function Checks({ before }: { before: number }) {
  await currentVisit();
  return <p id="checks">{counts.checks - before}</p>;
}

export default async function Render() {
  const before = counts.checks;
  const [visit] = await Promise.all([currentVisit(), currentVisit()]);
  const writes = [
    visit.reauthenticate({ password: "marble otter 47" }),
    visit.logout(),
    visit.updateData({ increments: { tea: 1 } }),
  ];
  const refusals = await Promise.all(writes.map((write) => write.catch((error) => error.message)));
  return (
    <>
      <Name />
      <Checks before={before} />
      <p id="refusals">{JSON.stringify(refusals)}</p>
      <p id="passkeys">{(await visit.listPasskeys()).length}</p>
      <p id="messages">{await visit.takeMessages()}</p>
    </>
  );
}
