// The snippet prints rows: exactly those that its comments show, where they show any.
def rows = { String path -> new File(basedir, path).getText('UTF-8').findAll(/\+I\[.*?\]/).sort() }
def printed = rows('output.txt')
def promised = rows('src/main/java/Snippet.java')
assert printed
assert !promised || printed == promised

true
