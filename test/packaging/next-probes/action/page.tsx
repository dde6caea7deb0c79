import { currentVisit } from "../sessions";

async function rotate(form: FormData) {
  "use server";
  const visit = await currentVisit();
  await visit.reauthenticate({ password: "marble otter 47" });
  await (await currentVisit()).updateData({ increments: { rotations: 1 } });
  if (form.has("fail")) throw new Error("The action failed after its token was replaced.");
}

export default async function Action() {
  const { session } = await currentVisit();
  return (
    <form action={rotate}>
      <p id="data">{JSON.stringify(session.data)}</p>
      <button type="submit">Rotate</button>
      <button type="submit" name="fail">
        Rotate and fail
      </button>
    </form>
  );
}
