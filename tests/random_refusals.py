def confirmation(ship, problem, path):
    return ""
