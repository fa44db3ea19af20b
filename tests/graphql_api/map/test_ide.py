from playwright.sync_api import expect


def test_the_ide_works_with_nothing_from_another_site(museum, visit):
    page = visit(museum.server, path="/graphql")
    run, answer = page.locator(".graphiql-execute-button"), page.locator(".result-window")
    run.click()
    expect(answer).to_contain_text('"venues"')

    page.get_by_role("button", name="Show Documentation Explorer").click()
    page.get_by_role("link", name="Query", exact=True).click()
    expect(page.get_by_role("link", name="heatMap", exact=True)).to_be_visible()

    text = f'subscription {{ populationUpdates(venue: "{museum.id}", level: 1) {{ counts }} }}'
    editor = page.locator(".graphiql-query-editor .CodeMirror")
    editor.evaluate("(editor, text) => editor.CodeMirror.setValue(text)", text)
    expect(run).to_be_enabled()
    page.wait_for_function("() => localStorage['graphiql:query']?.startsWith('subscription')")
    run.click()
    expect(answer).to_contain_text("populationUpdates")
    museum.count("gallery", 123)
    expect(answer).to_contain_text("123")
