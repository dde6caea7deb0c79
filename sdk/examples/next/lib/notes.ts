import { redirect } from "next/navigation";
import { currentVisit, plinth } from "./plinth";

/** Returns the visitor's own notes. Pages and actions reach notes only through this, so each checks the login. */
export async function ownNotes() {
  const { isVerified, user } = await currentVisit();
  if (!isVerified || !user) redirect("/login");
  return plinth.collection("/Users").child<{ text: string }>(user.id, "Notes");
}
